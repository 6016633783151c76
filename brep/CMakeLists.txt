polychain_layer(brep divide)
