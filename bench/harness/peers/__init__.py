"""What drives the peers that come as Python wheels. Only this package imports them."""
