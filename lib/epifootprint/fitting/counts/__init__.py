"""Reading counts: what each figure is, and which days it covers."""
