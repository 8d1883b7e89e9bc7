"""What a front needs to work the bench all day. Nothing here knows how it is drawn."""
