"""From the collectors on the ground to the spacing of sprinklers and the lanes of travellers."""
