"""The parameter tables: browse, export, import and verify."""
