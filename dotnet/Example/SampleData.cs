// Some data for the sample model of the `relinq` program.

using System;
using System.Linq;
using Sample;

namespace Example
{
    static class SampleData
    {
        public static SampleContext Create() => new SampleContext
        {
            Companies = new[]
            {
                Found(1, "Alder Tools", "Oslo", new DateTime(1998, 4, 1),
                    Hire(1, "Aspen", Role.Manager, 88000, new DateTime(2012, 9, 3), null),
                    Hire(2, "Briar", Role.Engineer, 72500, new DateTime(2019, 1, 14), 1)),
                Found(2, "Birch Labs", "Lisbon", new DateTime(2015, 10, 20),
                    Hire(3, "Cedar", Role.Manager, 79000, new DateTime(2015, 10, 20), null),
                    Hire(4, "Dahlia", Role.Engineer, 64000.50m, new DateTime(2021, 6, 1), 3),
                    Hire(5, "Elm", Role.Designer, 58000, new DateTime(2024, 2, 12), 3)),
                Found(3, "Cove Freight", "Oslo", new DateTime(2007, 1, 8),
                    Hire(6, "Fern", Role.Manager, 91000, new DateTime(2009, 5, 18), null),
                    Hire(7, "Gorse", Role.Sales, 54000, new DateTime(2023, 11, 6), 6)),
                Found(4, "Dune Studio", "Boston", new DateTime(2024, 7, 1)),
            }.AsQueryable(),
        };

        static Company Found(int id, string name, string city, DateTime founded, params Employee[] employees) =>
            new Company { Id = id, Name = name, City = city, Founded = founded, Employees = employees.ToList() };

        static Employee Hire(int id, string name, Role role, decimal salary, DateTime hired, int? manager) =>
            new Employee { Id = id, Name = name, Role = role, Salary = salary, Hired = hired, ManagerId = manager };
    }
}
