"""One step of a method, with t as a symbol. What is shown of it holds at every step from some step on."""
