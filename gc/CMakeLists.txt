polychain_layer(gc kernel)
