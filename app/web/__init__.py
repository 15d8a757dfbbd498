"""The web page. It only reads forms and calls the library."""
