"""A proven cover of the front, for any number of costs. Arrays of costs are objectives × items."""
