"""Each chart has one function, which turns data into a Plotly figure."""
