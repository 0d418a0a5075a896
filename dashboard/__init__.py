"""Statistics, figures and the HTML report as plain functions, and thin Streamlit pages over them."""
