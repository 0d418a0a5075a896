"""The dashboard has plain functions for statistics, figures and the report, and thin Streamlit pages over them."""
