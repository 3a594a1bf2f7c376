"""One module for each rule. A venue lists the ones that it follows."""
