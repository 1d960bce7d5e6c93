"""The logger with no UI. It wires the parts together, and takes keys, pastes and clicks."""
