"""Text in and out: encodings, durations, number ranges, terminals and files."""
