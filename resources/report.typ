// The report's layout. All that it says comes from report.json, as plain strings.
#let report = json("report.json")
#let colour(role) = rgb(report.colours.at(role))
#let project = report.project
#let rule = 0.4pt + luma(175)

#set document(title: report.title)
#set text(font: "DejaVu Sans", size: 8.6pt, lang: "en")
#set par(leading: 0.55em, spacing: 0.85em)
#set page(
  paper: report.paper,
  margin: (x: 20mm, top: 18mm, bottom: 20mm),
  footer: context text(7pt, fill: colour("muted"))[
    #(project.number, if project.revision != "" { "revision " + project.revision } else { "" },
      report.date).filter(text => text != "").join(", ")
    #h(1fr) #counter(page).display("1 / 1", both: true)
  ],
)
#let chapters = counter("chapter")
#let appendices = counter("appendix")
#show heading.where(level: 1): set text(11.5pt)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.8em, sticky: true)
#show heading.where(level: 2): it => block(above: 1.3em, below: 0.7em, sticky: true, text(9pt, it.body))
#show figure.caption: set text(8pt)

#table(
  columns: (1fr, 1fr, 1fr),
  stroke: 0.6pt,
  inset: 6pt,
  table.cell(colspan: 3, inset: 9pt)[
    #text(8pt, fill: colour("muted"))[#report.subject by the graphical method] \
    #text(15pt, weight: "bold", report.title)
  ],
  ..(("Project", project.name), ("Number", project.number), ("Client", project.client),
    ("Revision", project.revision), ("Date", report.date),
    ("Case file and program", report.source + ", Bergeron " + report.version))
    .map(((name, value)) => [#text(7pt, fill: colour("muted"), name) \ #value]),
  ..(("Prepared by", project.author), ("Checked by", project.checker), ("Signatures", ""))
    .map(((name, value)) => [#text(7pt, fill: colour("muted"), name) \ #value #v(4mm)]),
)

#let data-table(part) = {
  set text(7.6pt)
  let head = part.rows.first()
  block(breakable: part.rows.len() > 14 or part.rows.flatten().map(str.len).sum() > 2500, table(
    columns: head.len(),
    align: part.numeric.map(is-number => if is-number { right } else { left }),
    inset: (x: 5pt, y: 3pt),
    stroke: (_, row) => (bottom: if row == 0 { 0.6pt } else { rule }),
    table.header(..head.map(cell => strong(cell))),
    ..part.rows.slice(1).flatten(),
  ))
}

#for part in report.parts {
  if part.is == "chapter" {
    if part.on_a_new_page { pagebreak(weak: true) }
    let (count, pattern) = if part.is_appendix { (appendices, "A") } else { (chapters, "1") }
    count.step()
    context heading(if part.is_appendix { "Appendix " } + count.display(pattern) + "  " + part.text)
  } else if part.is == "heading" {
    heading(level: 2, part.text)
  } else if part.is == "paragraph" {
    par(text(if part.colour == "muted" { 7.6pt } else { 1em }, fill: colour(part.colour), part.text))
  } else if part.is == "summaryline" {
    block(spacing: 0pt, inset: (y: 4.5pt), stroke: (bottom: rule), grid(
      columns: (26mm, 1fr),
      strong(part.subject),
      if part.outcome != "" {
        strong(text(10pt, fill: colour(part.colour), part.outcome))
        linebreak()
      } + part.text,
    ))
  } else if part.is == "figure" {
    block(above: 1.2em, below: 1.4em, figure(image(part.file, width: 100%), caption: part.text))
  } else {
    data-table(part)
  }
}
