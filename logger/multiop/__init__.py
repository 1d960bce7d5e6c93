"""Several computers on one log: the peers, the shared air and the chat, over `network`."""
