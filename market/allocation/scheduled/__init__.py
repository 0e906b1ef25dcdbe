"""What the TSO is shown and told of the messages that leave by themselves."""
