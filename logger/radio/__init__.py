"""Where the radios are: band, frequency and mode, and what the band plan says of them."""
