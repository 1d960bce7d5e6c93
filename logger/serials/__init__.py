"""Sent serial numbers: none is reused or skipped, across radios, processes and computers.

A serial passes through these states:

1. Reserved. At a QSO's first key, `numbering` asks the `allocator` for a number. That locks a file against
   other processes, and `claims` tells other computers.
2. Sent. Once some of its message has been keyed it is never changed. `unlogged` notes it, in case the QSO is
   never finished. A message that only waits is withdrawn if its number proves to be another computer's.
3. Used. The QSO is logged, and the log's `SerialLedger` counts the number from then on.

A reserved number that is given up goes to the next QSO. So does one that was sent and then wiped, with a
warning. One that was sent when its logger stopped is kept for that station.
"""
