// A place in a query's text.

using System;

namespace Relinq
{
    /// <summary>A part of a string, in the UTF-16 units that <see cref="string.Substring(int, int)"/> takes.</summary>
    public struct TextSpan
    {
        internal TextSpan(int start, int end)
        {
            Start = start;
            Length = Math.Max(0, end - start);
        }

        /// <summary>The index of its first character.</summary>
        public int Start { get; }

        /// <summary>The number of its characters.</summary>
        public int Length { get; }

        /// <summary>The index after its last character.</summary>
        public int End => Start + Length;

        /// <summary>The span as <c>Start..End</c>.</summary>
        public override string ToString() => $"{Start}..{End}";

        internal static TextSpan FromUtf8(string text, int start, int end) =>
            new TextSpan(IndexOfByte(text, start), IndexOfByte(text, end));

        static int IndexOfByte(string text, int offset)
        {
            var index = 0;
            for (; offset > 0 && index < text.Length; index++)
            {
                var unit = text[index];
                offset -= unit < 0x80 ? 1 : unit < 0x800 || char.IsSurrogate(unit) ? 2 : 3;
            }
            return index;
        }
    }
}
