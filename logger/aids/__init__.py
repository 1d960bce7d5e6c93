"""Operating aids: call checking, band map, rates, and links to other programs."""
