"""The last step of reading: builds the graph from the records, and warns if they could mean another graph."""
