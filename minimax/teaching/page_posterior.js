// Posterior matching on the weights on screen, in floating point, and its chart.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#555555"], MAX_ROUNDS = 40;
const rule = game.rule, sum = (values) => values.reduce((a, b) => a + b, 0);

function evaluate(formula, values) {
  const atoms = formula.atoms.map(([factor, kind, parameter, weights, terms]) => {
    const sizes = terms.map((term) => evaluate(term, values)), first = Math.max(0, sizes[0]);
    if (kind === "top") return factor * sum(sizes.sort((a, b) => b - a).slice(0, parameter));
    if (kind === "lp") return factor * sum(sizes.map((z, i) => weights[i] * Math.max(0, z) ** parameter)) ** (1 / parameter);
    return factor * (kind === "log1p" ? Math.log1p(first) : first ** parameter);
  });
  return formula.constant + sum(formula.linear.map(([i, factor]) => factor * values[i])) + sum(atoms);
}

// For each prefix that the prior reaches, the mean of every variable of the optimum in hindsight.
function posteriors(stop) {
  const reach = game.nodes.map(() => 0), totals = game.nodes.map(() => new Map());
  stop.forEach((mass, last) => {
    for (const n of mass ? [0, ...pathTo(game.nodes, last)] : []) {
      reach[n] += mass;
      for (const [key, level] of Object.entries(rule.nodes[last].levels)) totals[n].set(key, (totals[n].get(key) ?? 0) + mass * level);
    }
  });
  return totals.map((each, n) => (reach[n] ? new Map([...each].map(([key, total]) => [key, total / reach[n]])) : null));
}

function followMaximum(stop, means, wait) {
  const peaks = [new Map()], states = [rule.initial], paid = [0], played = [new Map()];
  let cost = 0;
  game.nodes.forEach(({ parent, round }, n) => {
    if (n === 0 || !means[n]) return;
    const node = rule.nodes[n], step = rule.rounds[node.round];
    peaks[n] = new Map(node.keys.map((key) => [key, Math.max(means[n].get(key) ?? 0, peaks[parent].get(key) ?? 0)]));
    const capped = (peak) => (rule.threshold === null ? peak : Math.min(rule.most, 2 * Math.max(0, peak - rule.threshold)));
    played[n] = new Map([...peaks[n]].map(([key, peak]) => [key, round > wait ? capped(peak) : 0]));
    const answer = node.keys.map((key, i) => node.at0[i] + (node.at1[i] - node.at0[i]) * played[n].get(key));
    const values = [...states[parent], ...answer];
    [states[n], paid[n]] = [step.next.map((entry) => evaluate(entry, values)), paid[parent] + evaluate(step.cost, values)];
    cost += stop[n] * (paid[n] + evaluate(rule.objective, states[n]));
  });
  return { cost, played };
}

function sample(stop, means) {
  const masses = [{ [game.start]: 1 }], paid = [0], played = [new Map()];
  let cost = 0;
  game.nodes.forEach((node, n) => {
    if (n === 0 || !means[n]) return;
    [masses[n], paid[n], played[n]] = [{}, paid[node.parent], new Map()];
    for (const [state, mass] of Object.entries(masses[node.parent])) {
      const moves = node.moves[state], keys = moves.map((move) => `round ${node.round}: ${move.words}`);
      const odds = keys.map((key) => means[n].get(key) ?? 0), total = sum(odds);
      moves.forEach((move, i) => {
        const share = mass * (total ? odds[i] / total : 1 / moves.length);
        masses[n][move.to] = (masses[n][move.to] ?? 0) + share;
        paid[n] += share * float(read(move.cost));
        played[n].set(keys[i], (played[n].get(keys[i]) ?? 0) + share);
      });
    }
    cost += stop[n] * (paid[n] + sum(Object.entries(masses[n]).map(([s, mass]) => mass * float(read(game.states[s].final)))));
  });
  return { cost, played };
}

function drawChart(means, played) {
  const last = game.sliders[byId("along").selectedIndex].nodes[0], path = [0, ...pathTo(game.nodes, last)].slice(0, MAX_ROUNDS + 1);
  if (!means[last]) return byId("chart").replaceChildren(element("p", "quiet", "Your prior never sends this input."));
  const series = [...new Set(path.flatMap((n) => [...played[n].keys()]))].map((key) => ({ key, levels: path.map((n) => means[n].get(key) ?? 0) }));
  const swing = ({ levels }) => Math.max(...levels) - Math.min(...levels) + Math.max(...levels) / 100;
  const lively = series.filter((each) => swing(each) > 1e-9), shown = [...lively].sort((a, b) => swing(b) - swing(a)).slice(0, COLOURS.length);
  const top = Math.max(1, ...path.flatMap((n) => [...played[n].values()]));
  const x = (t) => 70 + (580 * t) / (path.length - 1), y = (level) => 18 + 218 * (1 - level / top);
  const chart = shape("svg", { viewBox: "0 0 680 300", role: "img", "aria-label": "Posteriors, and what the rule plays" });
  for (const level of [0, 0.5, 1]) {
    chart.append(shape("path", { d: `M56 ${y(level)}H680`, stroke: "#d5d9de" }), shape("text", { x: 48, y: y(level) + 6, "text-anchor": "end" }, level));
  }
  path.forEach((_, t) => t % Math.ceil(path.length / 14) || chart.append(shape("text", { x: x(t), y: 266, "text-anchor": "middle" }, t)));
  chart.append(shape("text", { x: 360, y: 294, "text-anchor": "middle" }, "requests seen"));
  if (rule.threshold) chart.append(shape("path", { d: `M56 ${y(rule.threshold)}H680`, stroke: "#1b1f24", "stroke-dasharray": "7 6", id: "cap" }));
  const legend = element("p", "");
  lively.filter((each) => shown.includes(each)).forEach(({ key, levels }, k) => {
    // Equal lines are set slightly apart, so that none hides another.
    const nudge = 3 * (k - (shown.length - 1) / 2), pen = { fill: "none", stroke: COLOURS[k], "stroke-width": 3 };
    chart.append(shape("polyline", { points: levels.map((level, t) => `${x(t)},${y(level) + nudge}`).join(" "), ...pen }));
    path.forEach((n, t) => played[n].has(key) && chart.append(
      shape("circle", { cx: x(t) + 2 * nudge, cy: y(played[n].get(key)), r: 7, "data-round": t, "data-level": played[n].get(key), ...pen })));
    legend.append(element("span", "key", key));
    legend.lastChild.style.borderColor = COLOURS[k];
  });
  if (lively.length > shown.length) legend.append(element("span", "quiet", `Only the ${shown.length} that move most are drawn.`));
  byId("chart").replaceChildren(chart, legend);
}

function showPosteriorMatching(exactStop) {
  if (rule === null) return;
  const stop = exactStop.map(float), means = posteriors(stop), sampling = rule.kind === "sampling";
  const runs = sampling ? [sample(stop, means)] : rule.waits.map((wait) => followMaximum(stop, means, wait));
  const { cost, played } = runs.reduce((a, b) => (b.cost < a.cost - 1e-12 ? b : a));
  const opt = sum(stop.map((mass, n) => mass && mass * (sampling ? float(read(game.nodes[n].opt)) : rule.nodes[n].opt)));
  const ratio = Math.max(0, (game.sign * (cost - float(read(game.additive)))) / opt);
  byId("matched").dataset.ratio = ratio;
  byId("matched").textContent = (opt ? ratio.toFixed(4) : "OPT is 0") + (sampling ? "" : " (fractional ALG and OPT)");
  drawChart(means, played);
}

if (rule !== null) {
  byId("along").append(...game.sliders.map((input) => element("option", "", input.name)));
  const kept = rule.threshold ? "It takes each line's highest value so far, drops what is below the dashed cap, and doubles the rest."
    : rule.kind === "sampling" ? "It draws each answer from the posterior, among the feasible ones."
      : rule.waits.length > 1 ? "From the best first day on, it takes the line's highest value so far." : "It answers each request with that request's posterior.";
  byId("how").textContent = `Rings mark what the rule plays. ${kept}`;
}
