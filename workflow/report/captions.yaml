# The figures' captions, for results/report.html and for `snakemake --report`.
figure1: >-
  The induced penalty (a) and the cost function of stage 3 (b), under the paper's decomposition and under
  Chen's. Three stages, Poisson demand with λ = 1, b = 10, all h = L = 1, k = (10, 10, 100) and q₁ = q₂ = 6.
figure2: >-
  Stage 3's ordering, inventory and total cost when its quantity is n times q₂ = 6, for the chain of Figure
  1.
figure3: >-
  Stage 3's cost function and its single-stage lower bound (a), and their averages over windows of 2 and 3
  times q₂ (b), for the chain of Figure 1.
figure4: >-
  Stage 3's inventory and total cost, exact and from the single-stage lower bound, for the chain of Figure
  1.
figure5: >-
  How far Heuristics I and II lie above the proved optimum in the cases of Group 1. Each range includes its
  upper end.
figure6: >-
  Heuristic I and the induced-penalty lower bound in the two scenarios of Group 4, and the gap between them.
gap_split: >-
  The gap of Figure 6, split by the proved optimum into the heuristic's error and the slack of the bound.
heuristic_safety: >-
  Error on random chains of 2 to 8 stages. Lines summarise ten groups of equal size; the scale is linear
  below 0.1%.
