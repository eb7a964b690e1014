"""Problems from other fields, stated as symbolic matrices."""
