"""The report and the tables as text: layout and escaping."""
