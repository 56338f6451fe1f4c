"""The forms in which the selected pipe, node or device is edited."""
