"""Word lists as people save them: reading every form, and writing ours."""
