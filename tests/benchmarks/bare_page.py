"""The least that a Streamlit page can be: one slider and one small Plotly chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

x = np.linspace(0, 1, 100)
st.plotly_chart(go.Figure(go.Scatter(x=x, y=np.sin(st.sidebar.slider("Spacing", 1, 99, 5) * x))))
