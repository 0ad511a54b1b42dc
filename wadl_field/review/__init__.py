"""What came back from the field: photos and logs in, ground covered and fitted settings out."""
