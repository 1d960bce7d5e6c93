"""The link between computers: its messages, who is on it, and keeping the logs level."""
