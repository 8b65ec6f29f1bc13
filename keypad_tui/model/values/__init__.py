"""Values as people type and read them: parsing, display, validation and the order of writes."""
