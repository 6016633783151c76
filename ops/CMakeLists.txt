polychain_layer(ops brep)
