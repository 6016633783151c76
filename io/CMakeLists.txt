polychain_layer(io shapes)
