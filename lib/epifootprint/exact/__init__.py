"""Theory beyond the article: the final size, the limit, R_0, extinction and calibration."""
