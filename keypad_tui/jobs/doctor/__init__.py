"""Why a drive does not communicate, and why it does not run. The doctor only reads."""
