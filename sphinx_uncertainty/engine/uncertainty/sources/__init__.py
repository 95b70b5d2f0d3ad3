"""Where a measurand's uncertainty comes from: stated sizes, formulas, readings and CODATA."""
