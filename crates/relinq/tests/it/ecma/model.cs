public class StoreContext
{
    public IQueryable<Item> Items { get; set; }
    public List<Item> None { get; set; }
    public int[] Numbers { get; set; }
    public List<string> Words { get; set; }
    public Dictionary<string, int> Stock { get; set; }
    public List<dynamic> Mixed { get; set; }
    public dynamic Settings { get; set; }
}

public enum Status { Draft, Open, Closed }

public class Item
{
    public int Id { get; set; }
    public string Name { get; set; }
    public string Note { get; set; }
    public Status Status { get; set; }
    public Status? Before { get; set; }
    public int Count { get; set; }
    public int? Rank { get; set; }
    public long Views { get; set; }
    public decimal Price { get; set; }
    public decimal? Limit { get; set; }
    public double Weight { get; set; }
    public double? Rating { get; set; }
    public float Share { get; set; }
    public bool IsNew { get; set; }
    public bool? IsSeen { get; set; }
    public DateTime Made { get; set; }
    public DateTime? Sold { get; set; }
    public DateOnly Day { get; set; }
    public DateTimeOffset Stamp { get; set; }
    public Guid Key { get; set; }
    [JsonPropertyName("size_code")] public char Size { get; set; }
    public string[] Tags { get; set; }
    public List<Part> Parts { get; set; }
    public Maker Maker { get; set; }
}

public class Part
{
    public short Amount { get; set; }
    public decimal Cost { get; set; }
}

public class Maker
{
    public string City { get; set; }
    public int Age { get; set; }
}
