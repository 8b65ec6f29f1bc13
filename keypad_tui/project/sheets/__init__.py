"""Tables as spreadsheets save them, in CSV or xlsx. Parameter lists and profile tables are such."""
