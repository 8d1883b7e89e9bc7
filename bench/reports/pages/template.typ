// The one layout of every report and certificate. All wording arrives in document.json, and is placed as text.

// A zero-width space marks where a long word may break. An empty box does that, and leaves nothing in copied text.
#let with-breaks(data) = if type(data) == array {
  data.map(with-breaks)
} else if type(data) == dictionary {
  data.pairs().map(((key, value)) => (key, with-breaks(value))).to-dict()
} else if type(data) == str and "\u{200b}" in data {
  data.split("\u{200b}").join(box())
} else { data }

#let doc = with-breaks(json("document.json"))
#let ink = rgb("#14365c")
#let alarm = rgb("#a3231b")
#let faint = luma(90)
#let hairline = 0.4pt + luma(175)

#set document(title: doc.heading)
#set text(
  font: ("Libertinus Serif", "DejaVu Sans", "Last Resort High-Efficiency"),
  size: 10.5pt,
  lang: doc.language,
  region: doc.region,
  number-width: "tabular",
  // Without ligatures and hyphens, what is copied or searched for is what was typed.
  ligatures: false,
  hyphenate: false,
)
// Portuguese repeats a hyphen at a line break, which would misspell a serial number.
#show table: set text(lang: "en")
#set par(leading: 0.55em, spacing: 0.9em)

#let marks = if doc.marks != "" { text(fill: alarm, weight: "bold", size: 9pt, doc.marks) }
#set page(
  paper: doc.paper,
  margin: (x: 20mm, top: 27mm, bottom: 23mm),
  header-ascent: 5mm,
  header: context {
    set text(size: 9pt, fill: faint)
    align(center, marks)
    if here().page() > 1 {
      block(above: 6pt, stroke: (bottom: hairline), inset: (bottom: 4pt), grid(
        columns: (1fr, auto), column-gutter: 1em, doc.lab.short_name, doc.heading,
      ))
    }
  },
  footer: context {
    set text(size: 9pt, fill: faint)
    block(stroke: (top: hairline), inset: (top: 4pt), grid(
      columns: (1fr, auto), doc.heading, [#doc.page #here().page() #doc.of #counter(page).final().first()],
    ))
  },
  background: if doc.watermark != "" {
    rotate(-40deg, text(size: 76pt, weight: "bold", fill: luma(242), doc.watermark))
  },
)

#set heading(numbering: (n, ..) => [#n#h(0.4em)])
#show heading: set text(size: 12.5pt, fill: ink)
#show heading: set block(above: 1.6em, below: 0.8em)

#let caption(item) = text(size: 9.5pt)[#strong(item.number) #h(0.4em) #item.caption]

#let facts(item, labels: 47%) = block(breakable: item.breakable, table(
  columns: (labels, 1fr),
  stroke: (_, y) => if y > 0 { (top: 0.3pt + luma(215)) },
  inset: (x, _) => (y: 3.4pt, right: if x == 0 { 10pt } else { 0pt }),
  ..item.rows.map(((label, value)) => (text(fill: faint, label), value)).flatten(),
))

#let note(item) = if item.warning {
  block(width: 100%, stroke: (left: 2pt + alarm), inset: (left: 8pt, y: 3pt), text(size: 10pt, item.text))
} else {
  par(justify: true, text(size: 10pt, item.text))
}

#let panel(item, rows) = table(
  columns: item.widths.map(width => width * 1pt),
  align: (x, y) => (if item.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
  stroke: none,
  inset: (x, _) => (left: item.indents.at(x) * 1pt, right: item.padding * 1pt, y: 2.9pt),
  fill: (_, y) => if y > 0 and calc.even(y) { ink.transparentize(95%) },
  table.header(
    table.hline(stroke: 0.8pt + ink),
    ..item.headings.map(heading => text(weight: "semibold", fill: ink, heading)),
    table.hline(stroke: 0.4pt + ink),
  ),
  ..rows.flatten(),
  table.hline(stroke: 0.8pt + ink),
)

#let tabulated(item) = block(breakable: item.breakable, above: 1.2em, below: 1.2em, width: 100%, {
  block(sticky: true, below: 0.6em, caption(item))
  set text(size: item.size * 1pt)
  set par(leading: 0.4em)
  if item.panels.len() == 1 {
    align(center, panel(item, item.panels.first()))
  } else {
    grid(columns: (1fr,) * item.panels.len(), align: center, ..item.panels.map(rows => panel(item, rows)))
  }
})

#let pictured(item) = block(breakable: false, above: 1.2em, below: 1.3em, width: 100%, {
  align(center, image(item.file, width: 97%))
  block(above: 0.4em, caption(item))
})

// The exponent of a power law, as in "0.33·Re^-0.25", is raised.
#let with-exponents(body) = {
  show regex("·(H|V|Q|Re)\\^(-?[0-9]+([.,][0-9]+)?|[a-z])"): law => {
    let (base, exponent) = law.text.split("^")
    [#base#super(typographic: false, size: 0.75em, exponent.replace("-", "−"))]
  }
  body
}

#let draw(item) = (facts: facts, note: note, table: tabulated, figure: pictured).at(item.kind)(item)

// The first page: who tested what, for whom, and on whose authority.
#block(stroke: (bottom: 1.2pt + ink), inset: (bottom: 8pt), width: 100%, grid(
  columns: (auto, 1fr),
  align: (horizon, horizon + if doc.lab.logo != none { right } else { left }),
  if doc.lab.logo != none { box(width: 55mm, align(left, image(doc.lab.logo.file, width: doc.lab.logo.width * 1mm))) },
  [#text(size: 15pt, weight: "bold", fill: ink, doc.lab.name) \ #text(size: 9.5pt, fill: faint, doc.lab.address)],
))
#block(above: 8mm, below: 4mm, grid(
  columns: (1fr, auto),
  align: bottom,
  text(size: 23pt, weight: "bold", fill: ink, doc.title), text(size: 14pt, weight: "bold", doc.identifier),
))
#block(below: 5mm, text(size: 13pt, doc.subject))
#if doc.notices.len() > 0 {
  block(width: 100%, stroke: 0.8pt + alarm, inset: 7pt, {
    set text(size: 10pt)
    for notice in doc.notices { par(notice) }
  })
}
#for part in doc.cover {
  if part.title != "" { block(sticky: true, below: 0.5em, text(weight: "bold", fill: ink, size: 11.5pt, part.title)) }
  let body = part.blocks.map(item => facts(item, labels: 39%)).join()
  if part.title == "" { body } else { with-exponents(body) }
  v(2mm)
}
#v(1fr)
#block(stroke: (top: hairline), inset: (top: 6pt), width: 100%, par(justify: true, text(size: 8.5pt, doc.small_print)))
#pagebreak()

#show: with-exponents

#for (index, section) in doc.sections.enumerate() {
  heading(section.title)
  // The mark of the end never stands alone on a page.
  if index == doc.sections.len() - 1 {
    block(breakable: false, {
      section.blocks.map(draw).join()
      v(4mm)
      align(center, text(weight: "bold", fill: ink)[— #doc.end —])
    })
  } else {
    section.blocks.map(draw).join()
  }
}

#for file in doc.attachments {
  pdf.attach(file.name, relationship: "data", mime-type: file.type, description: file.description)
}
