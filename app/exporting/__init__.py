"""The dialogs that export figures and reports."""
