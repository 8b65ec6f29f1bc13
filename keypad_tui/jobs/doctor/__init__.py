"""Why a drive will not talk, and why it will not run. The doctor only reads."""
