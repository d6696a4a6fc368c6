"""The native engine for car sequencing: the model and the search in Figure 1 of Mairy, Schaus and Deville."""
