"""An orbit from measurements."""
