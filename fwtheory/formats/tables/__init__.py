"""Tables in text: lines are split into `cells`, laid out as header and body, and read as `numerals`."""
