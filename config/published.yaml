# What the article prints (arXiv:2303.05287). Results are compared with these values, which also
# tell whether a run is the article's study.

scale:
  population: 100000
  replicates: 10
  outbreak_threshold: 0.03
  # Ours, but the criteria are written for them.
  plotted_replicates: 10
  teleworking_rates: 21
variants: [sir, sublinear, seir_0.5, seir_1, seir_2, gamma_0.5, gamma_2]

# Table 2. A pair is a range.
distributions:
  households: {count: 1, mean: [2.2, 2.2], variance: [1.6, 1.6], max_size: 6}
  workplaces: {count: 1, mean: [13.8, 13.8], variance: [331.5, 331.5], max_size: 50}
  A: {count: 160, mean: [3, 30], variance: [9.8, 554.3], max_size: 50}
  B: {count: 100, mean: [20, 20], variance: [42.4, 544.0], max_size: 50}
  C: {count: 100, mean: [7, 7], variance: [5.8, 248.8], max_size: 50}

# Table B1.
scenario_columns: [growth_rate, r_i, p_h, p_w, p_g, lambda_h, lambda_w, beta_g]
scenarios:
  "1": [2.4822, 2.5028, 0.4217, 0.1788, 0.3995, 11.852, 0.009, 1.000]
  "2": [4.9937, 4.6876, 0.2796, 0.3471, 0.3732, 11.443, 0.020, 1.750]
  "3": [0.0009, 0.9923, 0.4070, 0.3927, 0.2002, 0.376, 0.010, 0.199]
  "4": [2.5203, 3.6460, 0.1521, 0.1472, 0.7008, 0.356, 0.010, 2.555]
  "5": [2.5017, 5.2021, 0.1301, 0.5445, 0.3254, 0.451, 0.028, 1.693]
  "6": [0.5054, 1.5740, 0.3868, 0.3456, 0.2676, 0.653, 0.012, 0.421]
  "7": [0.5061, 1.5187, 0.1120, 0.1122, 0.7758, 0.094, 0.004, 1.178]
  "8": [0.5020, 1.5920, 0.3975, 0.4057, 0.1968, 0.730, 0.013, 0.313]
  "9": [0.1104, 1.1330, 0.3879, 0.4182, 0.1940, 0.404, 0.012, 0.220]
  "10": [0.0900, 1.0989, 0.2631, 0.2646, 0.4723, 0.196, 0.007, 0.519]
  "11": [0.0706, 1.1068, 0.3449, 0.5883, 0.0668, 0.309, 0.016, 0.074]

# The scenarios of figures 3.2, 3.3, 3.4, S2, 3.5, 3.6 and 4.2.
shown_in:
  "3-2": ["9", "10", "11"]
  "3-3": ["2", "4", "5", "10", "11"]
  "3-4": ["1", "2", "4", "5"]
  "S2": ["6", "7", "8", "10"]
  "3-5": ["6"]
  "3-6": ["1"]
  "4-2": ["1"]

# α and δ in figure 2.2.
teleworking_parameters: {linear: 0.46, sublinear: 2.01}

# The two estimates from other studies that figure B.1 shows, with their intervals.
literature:
  r_0: {label: "COVID-19 (Locatelli, Trächsel and Rousson 2021)", values: [1.9, 2.2, 2.6]}
  p_g: {label: "Influenza (Ajelli, Poletti, Melegaro and Merler 2014)", values: [0.246, 0.284, 0.319]}
