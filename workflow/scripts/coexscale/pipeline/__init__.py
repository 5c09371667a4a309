"""One function per stage, for the workflow and the API: tables and settings in, tables out."""
