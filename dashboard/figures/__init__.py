"""One function for each chart, from data frames to a Plotly figure."""
