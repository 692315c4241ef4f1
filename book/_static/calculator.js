// The calculator. book/tools/calculator.py writes CALCULATOR: the library's streams and words. This page weights and adds.
(() => {
  const { cases, streams, words, language, states, strategies, population } = CALCULATOR;
  const root = document.querySelector(".calculator");
  const find = (selector) => root.querySelector(selector);
  const all = (selector) => [...root.querySelectorAll(selector)];
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const UNITS = ["years", "cost", "society"];

  // Numbers and sentences, as societal_lib.report.language words them

  function number(x, digits, fewest = digits) {
    const options = { minimumFractionDigits: fewest, maximumFractionDigits: digits, signDisplay: "negative" };
    return new Intl.NumberFormat(language, options).format(x.toPrecision(15)).replace("-", "−");
  }

  function big(x, beside = 0) {
    const sizes = [["trillion", 1e12, 5e-6], ["billion", 1e9, 5e-6], ["million", 1e6, 5e-7]];
    const largest = Math.max(Math.abs(x), Math.abs(beside));
    const [name, size] = sizes.find(([, size, slack]) => largest >= size * (1 - slack) && Math.abs(x) >= size / 100) ?? [];
    const amount = name ? say(`number.${name}`, { x: number(x / size, 2, beside ? 2 : 0) }) : number(x, 0);
    return language === "cs" ? `${amount}\u00a0${words.unit}` : amount.replace(/^−?/, `$&${words.unit}\u00a0`);
  }

  const FORMATS = {
    big,
    n0: (x) => number(x, 0),
    g: (x) => number(x, 3, 0),
    p: (x) => say("number.percent", { x: number(100 * x, 2, 0) }),
    years: (x) => say(`number.years.${x === 1 ? "one" : x <= 4 ? "few" : "many"}`, { x }),
  };

  function say(key, values) {
    return words[key].replace(/\{(\w+)(?::(\w+))?\}/g, (_, name, form) => (form ? FORMATS[form] : String)(values[name]));
  }

  // Weighting and adding

  function calculate(inputs) {
    const found = cases[Number(inputs.by_age)][inputs.age];
    const lost = [...states.map((state) => inputs[state] / 100), 1]; // premature death loses all work
    const factors = Array.from({ length: inputs.horizon + 1 }, (_, t) => (1 + inputs.rate / 100) ** -t);
    const patients = (inputs.prevalence / 1e5) * population;
    const weighted = (measure, price) =>
      found[measure].map((rows) => rows.map((at, row) => factors.map((d, t) => streams[at][t] * lost[row] * price * d)));
    const points = {
      years: weighted("years", 1),
      cost: weighted("hours", inputs.hour),
      society: weighted("hours", inputs.hour * patients),
    };
    const warnings = found.warnings.filter((warning) => warning.from <= inputs.horizon);
    return { tables: Object.fromEntries(UNITS.map((unit) => [unit, table(points[unit])])), points, factors, patients, warnings };
  }

  // The rows of a guideline's table (illness, each state, premature death, total), each with its three columns
  function table(byStrategy) {
    const [own, other] = byStrategy.map((rows) => {
      const totals = rows.map(sum);
      return [sum(totals.slice(0, -1)), ...totals, sum(totals)];
    });
    return own.map((x, row) => [x, other[row], x - other[row]]);
  }

  function interpret(inputs, { tables, patients }) {
    const direction = (x) => (Math.abs(x) < 0.5 ? "same" : x < 0 ? "less" : "more");
    const [name, other] = strategies;
    const extra = tables.cost.at(-1)[2];
    const frame = { name, other, years: inputs.horizon, rate: inputs.rate / 100 };
    const sentences = [say(`loss.says.${direction(extra)}`, { ...frame, amount: Math.abs(extra) })];
    const changes = [["illness", tables.cost[0][2]], ["premature_death", tables.cost.at(-2)[2]]]
      .map(([part, x]) => ({ part: words[`loss.name.${part}`], amount: big(Math.abs(x), extra), way: direction(x) }))
      .filter(({ way }) => way !== "same");
    if (changes.some(({ way }) => way !== direction(extra))) {
      sentences.push(...changes.map((change) => say(`loss.part.${change.way}`, change)));
    } else if (changes.length > 1) {
      const [parts, last] = changes.map((change) => say("loss.part.share", change));
      sentences.push(say("loss.says.parts", { parts, last }));
    } else {
      sentences.push(...changes.map((change) => say("loss.says.one_part", change)));
    }
    if (direction(extra) !== "same") {
      const amount = Math.abs(tables.society.at(-1)[2]);
      sentences.push(say(`loss.says.society_${direction(extra)}`, { name, amount, patients: Math.round(patients * 100) / 100 }));
    }
    return sentences.join(" ");
  }

  function bars({ points: { cost: [own, other] }, factors }) {
    return factors.map((factor, t) => {
      const saved = own.map((row, i) => other[i][t] - row[t]);
      return { illness: sum(saved.slice(0, -1)), premature_death: saved.at(-1), undiscounted: sum(saved) / factor };
    });
  }

  // Showing

  const controls = all(".calculator-control").map((box) => {
    const [field, slider] = box.querySelectorAll("input");
    const { name, value, digits, limit } = box.dataset;
    return { name, field, slider, refusal: box.lastElementChild, value: +value, digits: +digits, limit: +limit };
  });
  const published = { by_age: false, ...Object.fromEntries(controls.map(({ name, value }) => [name, value])) };
  const publishedResult = calculate(published);
  const inputs = { ...published };

  function showInputs() {
    for (const { name, field, slider, refusal, digits } of controls) {
      field.value = slider.ariaValueText = number(inputs[name], digits, 0);
      field.classList.toggle("changed", inputs[name] !== published[name]);
      slider.value = inputs[name];
      refusal.textContent = "";
    }
    find("[type=checkbox]").checked = inputs.by_age;
  }

  function showTables({ tables, patients }) {
    const prices = inputs.hour === published.hour ? words.prices : words["model.no_prices"];
    all("table").forEach((element, i) => {
      const unit = UNITS[i];
      element.caption.textContent = say(`loss.caption.${unit}`, { unit: words.unit, prices });
      tables[unit].forEach((values, row) => {
        const { cells } = element.tBodies[0].rows[row];
        values.forEach((x, column) => (cells[column + 1].textContent = number(x, unit === "years" ? 2 : 0)));
      });
    });
    find(".sl-note").textContent = say("loss.patients_note", { patients: Math.round(patients * 100) / 100 });
  }

  function showHeadline(result) {
    for (const { dataset: { unit }, children: [, figure, beside] } of all("[data-unit]")) {
      const [now, then] = [result, publishedResult].map(({ tables }) => -tables[unit].at(-1)[2]);
      figure.textContent = big(now);
      beside.textContent = now === then ? words.as_published : say("published", { x: big(then) });
    }
  }

  function showChart(result) {
    const svg = find("svg");
    const total = -result.tables.cost.at(-1)[2];
    svg.ariaLabel = say("chart_alt", { first: inputs.age, last: inputs.age + inputs.horizon, total });
    drawCalculatorChart(svg, bars(result), bars(publishedResult), inputs.age, words.chart_age, FORMATS.g);
  }

  function set(changes) {
    const result = calculate(Object.assign(inputs, changes));
    showInputs();
    showHeadline(result);
    showTables(result);
    showChart(result);
    find(".calculator-sentence").textContent = interpret(inputs, result);
    find(".calculator-flat").hidden = inputs.by_age;
    find(".calculator-warnings").replaceChildren(
      ...result.warnings.map(({ text }) => Object.assign(document.createElement("p"), { textContent: text })),
    );
  }

  // A typed number may have a decimal comma or point. In English, a comma before three digits parts the thousands.
  function typed({ name, field, slider, refusal, digits, limit }) {
    let text = field.value.replace(/[\s%]/g, "");
    if (language === "en" && /^[1-9]\d*(,\d{3})+(\.\d*)?$/.test(text)) text = text.replaceAll(",", "");
    const x = /^(\d+[.,]?\d*|[.,]\d+)$/.test(text) ? Number(text.replace(",", ".")) : NaN;
    if (x >= slider.min && x <= limit && (digits || Number.isInteger(x))) return set({ [name]: +x.toFixed(digits) });
    showInputs();
    refusal.textContent = say(digits ? "refused" : "refused_whole", { low: +slider.min, high: limit });
  }

  for (const control of controls) {
    control.slider.oninput = () => set({ [control.name]: control.slider.valueAsNumber });
    control.field.onchange = () => typed(control);
  }
  find("[type=checkbox]").onchange = (event) => set({ by_age: event.target.checked });
  find("[name=reset]").onclick = () => set(published);
  find("[name=full-screen]").hidden = !document.fullscreenEnabled;
  find("[name=full-screen]").onclick = () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen());

  root.classList.add("live");
  find("fieldset").disabled = find(".calculator-chart").hidden = false;
  set(published);
  new ResizeObserver(() => showChart(calculate(inputs))).observe(find(".calculator-chart"));
})();
