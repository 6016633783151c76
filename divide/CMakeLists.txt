polychain_layer(divide gc)
