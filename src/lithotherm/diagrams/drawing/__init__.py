"""The style of all figures, and the parts that several kinds draw alike."""
