" Syntax highlighting for blendc models.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax keyword blendDeclaration param attribute material pool product materials attributes products
syntax match blendDeclaration /\v<(group\ze\s+[^=]+\=|variable\ze\s+.+\s+from>)/
syntax keyword blendGoal require maximize maximise minimize minimise
syntax keyword blendKeyword inputs from direct of all but to whole within sheet encoding transposed as ignore letters pseudo
syntax match blendKeyword /\v<(one\ze\s+of|at\s+most|or\s+none|in\s+percent|empty\ze\s+as|total\ze\s*\=|(min|max)\ze\s+\w|decimal\s+(point|comma))>/
syntax match blendKeyword /\v<((range|where|headings|values)\ze\s+["“„[:alpha:]_]|(for\s+each|(read|skip)\s+hidden)>)/
syntax keyword blendBuiltIn cost price fee volume usage fraction pooled revenue profit
syntax match blendFunction /\v<(flow|used|sqrt|exp|ln|log10|abs|min|max|mean|total)\ze\s*\(/
syntax match blendNumber /\v(<\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(\s*\%)?/
syntax match blendOperator /<=\|>=\|[-+*/^=≤≥−×·÷]/
syntax match blendName /"[^"]*"\|[“”„][^”“]*[”“]/
syntax match blendComment /#.*/ contains=@Spell

highlight default link blendDeclaration Type
highlight default link blendGoal Statement
highlight default link blendKeyword Keyword
highlight default link blendBuiltIn Identifier
highlight default link blendFunction Function
highlight default link blendNumber Number
highlight default link blendOperator Operator
highlight default link blendName String
highlight default link blendComment Comment

let b:current_syntax = 'blend'
