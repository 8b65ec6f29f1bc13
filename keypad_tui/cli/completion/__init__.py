"""Shell completion: a script for each shell, the protocol that they speak, and what is offered."""
