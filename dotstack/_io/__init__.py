"""Reading and writing: tables, basemaps and saved views."""
