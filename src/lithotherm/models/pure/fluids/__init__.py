"""H2O, CO2 and other gases, as the joint fit takes them."""
