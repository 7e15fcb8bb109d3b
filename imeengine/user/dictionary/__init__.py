"""The user's own words: adding, importing, exporting, and finding them in a reading."""
