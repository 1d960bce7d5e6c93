"""The practice band: simulated stations that call, answer and QSY as the operator works them."""
