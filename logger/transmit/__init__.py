"""What goes on the air: F-key messages, ESM, auto-CQ, keyboard CW and recordings."""
