"""The solids of Melekhova and Dorogokupets (2002)."""
