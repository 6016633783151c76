polychain_layer(shapes ops)
