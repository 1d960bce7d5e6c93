"""What it takes to get a true reading from each family of radios, through Hamlib's back ends."""
