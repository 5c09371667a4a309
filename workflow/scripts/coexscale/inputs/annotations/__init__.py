"""What is known of the genes: names, GO terms, gene sets and interactions."""
