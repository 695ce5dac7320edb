-- The sample's tables, for SQLite and PostgreSQL alike:  sqlite3 sample.db < tables.sql

CREATE TABLE company (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    city TEXT,
    founded TIMESTAMP NOT NULL
);
CREATE TABLE employee (
    id INTEGER PRIMARY KEY,
    company_id INTEGER NOT NULL REFERENCES company,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    salary NUMERIC(12, 2) NOT NULL,
    hired TIMESTAMP NOT NULL,
    manager_id INTEGER REFERENCES employee,
    rating DOUBLE PRECISION,
    is_remote BOOLEAN NOT NULL
);
CREATE TABLE project (
    id INTEGER PRIMARY KEY,
    company_id INTEGER REFERENCES company,
    name TEXT NOT NULL,
    budget NUMERIC(12, 2)
);
CREATE TABLE assignment (
    employee_id INTEGER NOT NULL REFERENCES employee,
    project_id INTEGER NOT NULL REFERENCES project,
    hours INTEGER NOT NULL,
    PRIMARY KEY (employee_id, project_id)
);
CREATE INDEX employee_by_company ON employee (company_id);

INSERT INTO company VALUES
    (1, 'Alder Tools', 'Oslo', '1998-04-01 00:00:00'),
    (2, 'Birch & Co', 'Lima', '2011-09-15 00:00:00'),
    (3, 'Cove Freight', 'Oslo', '2016-01-31 00:00:00'),
    (4, 'Dune 100%', NULL, '2024-02-29 00:00:00');
INSERT INTO employee VALUES
    (1, 1, 'Ada', 'Manager', 92000.10, '2005-03-01 09:00:00', NULL, 4.5, FALSE),
    (2, 1, 'Bo', 'Engineer', 68500.20, '2019-08-31 08:30:00', 1, 3.25, TRUE),
    (3, 2, 'Émile', 'Manager', 81000, '2011-09-15 00:00:00', NULL, NULL, FALSE),
    (4, 2, 'Dee', 'Designer', 54000.75, '2021-01-04 13:15:30.25', 3, 4.5, TRUE),
    (5, 2, 'Eli', 'Sales', 54000.75, '2023-12-31 23:59:59', 4, 0.1, FALSE),
    (6, 3, 'Fay', 'Engineer', 77000, '2020-02-29 12:00:00', NULL, 2, TRUE);
INSERT INTO project VALUES
    (1, 1, 'Anvil', 120000.5),
    (2, 2, 'Bark', NULL),
    (3, NULL, 'Commons', 0.3),
    (4, 1, 'Drill', 0.1);
INSERT INTO assignment VALUES (1, 1, 10), (2, 1, 35), (2, 3, 5), (4, 2, 40), (5, 2, 0), (6, 3, 5);
