// The COVID-19 experiment of Llorente, Martino, Delgado and López-Santiago: daily deaths as a sum of M local bases, for
// four shapes of basis and every M up to the number of days. For their 140 days that is 560 models.
//   evidence compare scripts/covid.csx --tolerance 0.1 -- deaths.csv [SHAPE [M ...]]
// The file needs a column "deaths" with a row for each day.
#load "covid-models.csx"

return models;
