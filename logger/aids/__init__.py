"""Operating aids: what is known of a call, super check partial, rates, and links to other programs."""
